"""Tables, figures and the results page, made from finished results."""
