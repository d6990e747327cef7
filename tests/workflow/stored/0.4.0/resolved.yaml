protocols: [published, exact]
experiments: [average, fixed, free, coreset, instability, robustness]
trials: 2
seed: 0
data_dir: data
results_dir: results
datasets:
  squares:
    protocols: [exact]
    experiments: [average, fixed, free, robustness]
    robustness: {methods: [mine, wb], contaminations: [far]}
    average:
      {zeta: [0.1, 0], z: 2, transform: "arcsinh:5", standardize: true, align: shift, mirror: false,
       clusters: null, size: 4, grid: false, per_layer: null, calibrate: false, max_iter: 5000,
       tol: null, metric: null, reject_suspects: true, fill: false, mapped: true, aligned: true,
       whiten: false}
    noise:
      zeta: [0.25]
      std: [6r]
      origin: null
      auto: true
    coreset:
      zeta: 0.1
      noise_std: 4r
      shift_std: [4r, 6r, 8r]
      shifted: [0.1]
      per_layer: [10, 20, 30, 40, 50, 60]
    instability:
      measures: 300
      zeta: 0.2
      noise_mean: 4r
      noise_std: [0r, 1r, 2r, 4r]
      gamma: [1, 16, 256]
    published: {}
    reader: points
    path: squares/measures.npz
    fallback: null
methods:
  mine: {call: "mine.py:solve", tune: {cut: [1, 2, 3]}, timeout: 60}
raw_downloads:
  modelnet40: {url: 'http://modelnet.cs.princeton.edu/ModelNet40.zip', checksum: 'md5:79bcee68fdf02f581938ba15f4cdca51'}
  hcp: {aws_profile: hcp, bucket: hcp-openaccess, endpoint: null}
run: [squares]
