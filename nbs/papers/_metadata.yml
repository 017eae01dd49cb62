# A reader of these pages wants the tables. The code that makes them is a click away.
code-fold: true
body-classes: paper
