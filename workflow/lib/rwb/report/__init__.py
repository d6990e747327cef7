"""Tables in Markdown and LaTeX, and the page, to which each experiment hands a section."""
