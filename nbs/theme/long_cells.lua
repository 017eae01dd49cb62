-- Mark the cells of a table that hold a sentence, so that book.scss can keep their column wide.

local LONG = 30 -- characters

function Table(table)
  for _, body in ipairs(table.bodies) do
    for _, row in ipairs(body.body) do
      for _, cell in ipairs(row.cells) do
        if pandoc.text.len(pandoc.utils.stringify(cell.contents)) > LONG then
          -- Quarto drops a class that is put on the cell itself.
          cell.contents = { pandoc.Div(cell.contents, { class = "long" }) }
        end
      end
    end
  end
  return table
end
