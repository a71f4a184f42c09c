"""Charts as inline SVG. They stretch to the width of the page, and their text keeps its size."""
