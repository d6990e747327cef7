"""The formats of meshes and clouds. Each parser turns the bytes of a file into a `Mesh`.

They are our own, as a general loader is lenient where an average must not be. These compare a
header's counts with the file before memory is taken, refuse a file that is cut, and keep every
polygon whole, so that a concave face is sampled within its outline.
"""
