"""Tables in Markdown and LaTeX, and the HTML page, to which each experiment adds a section."""
