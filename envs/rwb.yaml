# For --sdm conda. The versions are those of requirements.txt.
# No `nodefaults`: conda 26.7 fetches it as a channel, which fails behind a mirror.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - boto3==1.45.5
      - botocore==1.45.5
      - charset-normalizer==3.5.3
      - defusedxml==0.7.1
      - h5py==3.16.0
      - imagecodecs==2026.3.6
      - Jinja2==3.1.6
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - mlxtend==0.25.0
      - nibabel==5.5.0
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - POT==0.9.7.post1
      - requests==2.34.2
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - threadpoolctl==3.8.0
      - tifffile==2026.3.3
      - tqdm==4.70.2
      - trimesh==5.2.5
      - urllib3==2.8.1
