"""An operation's flow as a picture: SVG, DOT or Mermaid."""
