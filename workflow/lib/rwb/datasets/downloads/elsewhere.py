"""Alternative sources of the paper's data, for the error message of a failed download."""

BALSA = "https://balsa.wustl.edu"

_MNIST = "It is also at https://storage.googleapis.com/cvdf-datasets/mnist/{name}"
_AUTHORS = "It is in the repository https://github.com/little-worm/iiccllrr2023, in the folder "
_SOURCES = {
    "train-images-idx3-ubyte.gz": _MNIST,
    "train-labels-idx1-ubyte.gz": _MNIST,
    "8Kmeans.matrix_2023_0922": _AUTHORS + "ModelNet/Pointnet_Pointnet2_pytorch-master",
    "kCluster60Kmeans.brainmatrix_2023_0830": _AUTHORS + "wormHCP",
    "ModelNet40.zip": (
        "Others keep copies: the meshes are at "
        "https://www.kaggle.com/datasets/balraj98/modelnet40-princeton-3d-object-dataset, and "
        "modelnet40_ply_hdf5_2048.zip, which serves too, at "
        "https://huggingface.co/datasets/Msun/modelnet40. Either can be unpacked in {folder}"
    ),
}


def elsewhere(name: str, folder: object) -> str:
    """Return text on other sources of the file `name`, which belongs in `folder`, or ""."""
    return f"{_SOURCES[name].format(name=name, folder=folder)}. " if name in _SOURCES else ""
