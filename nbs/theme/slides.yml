# The Quarto project of the decks, which tools/build_slides.py renders into _book/slides.
project:
  output-dir: built
  lib-dir: libs

format:
  revealjs:
    theme: [default, slides.scss]
    header-includes: |
      <link rel="stylesheet" href="../nbs/theme/math.css">
      <link rel="stylesheet" href="../nbs/theme/sliders.css">
    html-math-method: mathml
    html-table-processing: none
    width: 1280
    height: 720
    margin: 0.02
    max-scale: 4
    auto-stretch: false
    slide-number: true
    history: false
