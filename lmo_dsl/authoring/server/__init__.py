"""The language server. Places are offsets into a file's text, until `protocol` turns them."""
