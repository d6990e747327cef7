# For the torchvision reader under --sdm conda. The versions are those of the two .txt files.
# No `nodefaults`: conda 26.7 fetches it as a channel, which fails behind a mirror.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - charset-normalizer==3.5.3
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - pillow==13.0.0
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - threadpoolctl==3.8.0
      - torch==2.14.1
      - torchvision==0.29.1
