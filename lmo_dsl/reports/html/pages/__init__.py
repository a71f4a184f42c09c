"""One module for each kind of result, with `page(result)`, and the charts of its parts."""
