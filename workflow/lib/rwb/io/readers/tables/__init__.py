"""Tables in text files and workbooks: of points, of histograms, of costs and of samples."""
