signatures:
  gbflow.Auto:
    positional: [weights=None, noise=None, rounds=3, balance=1.0, without=(), links=None]
    keyword: []
  gbflow.Binary:
    positional: [values, alpha=-1.0]
    keyword: []
  gbflow.Binary.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.Binary.between:
    positional: [rows, nodes]
    keyword: []
  gbflow.Binary.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Binary.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Binary.peak:
    positional: [graph]
    keyword: []
  gbflow.Diffusion:
    positional: [t]
    keyword: []
  gbflow.Diffusion.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.Diffusion.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Diffusion.diagonal:
    positional: [graph]
    keyword: []
  gbflow.Diffusion.filter:
    positional: [graph, nodes, values, tol=None]
    keyword: []
  gbflow.Diffusion.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Diffusion.peak:
    positional: [graph]
    keyword: []
  gbflow.Diffusion.response:
    positional: [eigenvalues]
    keyword: []
  gbflow.FeatureGraph:
    positional: [graph, kernel, node_map]
    keyword: []
  gbflow.FeatureGraph.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.FeatureGraph.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.FeatureGraph.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.FeatureGraph.peak:
    positional: [graph]
    keyword: []
  gbflow.GBFClassifier:
    positional: [kernel=None, gamma=None]
    keyword: [n_neighbors=12, priors=None, unlabeled=-1, class_shares=None, ignore=None, numeric=None,
      categorical=None, text=None, metric=None, representation=None, repeated_edges=None]
  gbflow.GBFClassifier.fit:
    positional: [X, y, graph=None]
    keyword: []
  gbflow.GBFClassifier.get_params:
    positional: [deep=True]
    keyword: []
  gbflow.GBFClassifier.predict:
    positional: [X, graph=None]
    keyword: []
  gbflow.GBFClassifier.predict_proba:
    positional: [X, graph=None]
    keyword: []
  gbflow.GBFClassifier.save:
    positional: [path]
    keyword: []
  gbflow.GBFClassifier.score:
    positional: [X, y, sample_weight=None]
    keyword: []
  gbflow.GBFClassifier.set_params:
    positional: []
    keyword: ['**params']
  gbflow.GBFRegressor:
    positional: [kernel=None, gamma=None]
    keyword: [n_neighbors=12, priors=None, ignore=None, numeric=None, categorical=None, text=None, metric=None,
      representation=None, repeated_edges=None]
  gbflow.GBFRegressor.fit:
    positional: [X, y, graph=None]
    keyword: []
  gbflow.GBFRegressor.get_params:
    positional: [deep=True]
    keyword: []
  gbflow.GBFRegressor.predict:
    positional: [X]
    keyword: []
  gbflow.GBFRegressor.save:
    positional: [path]
    keyword: []
  gbflow.GBFRegressor.score:
    positional: [X, y, sample_weight=None]
    keyword: []
  gbflow.GBFRegressor.set_params:
    positional: []
    keyword: ['**params']
  gbflow.Graph:
    positional: [adjacency, laplacian='normalized']
    keyword: [solver='auto']
  gbflow.Graph.built_from:
    positional: [points]
    keyword: []
  gbflow.Graph.from_laplacian:
    positional: [laplacian]
    keyword: [solver='auto']
  gbflow.Graph.from_points:
    positional: [points]
    keyword: [k=None, radius=None, gaussian=None, laplacian='normalized', solver='auto', seed=0]
  gbflow.Graph.remember:
    positional: [key, compute]
    keyword: []
  gbflow.Graph.spectrum:
    positional: [count=None]
    keyword: []
  gbflow.Kernel:
    positional: []
    keyword: []
  gbflow.Kernel.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.Kernel.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Kernel.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Kernel.peak:
    positional: [graph]
    keyword: []
  gbflow.Normalized:
    positional: [kernel]
    keyword: []
  gbflow.Normalized.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.Normalized.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Normalized.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Normalized.peak:
    positional: [graph]
    keyword: []
  gbflow.Normalized.scale:
    positional: [graph]
    keyword: []
  gbflow.Partition:
    positional: [values, alpha=0.0]
    keyword: []
  gbflow.Partition.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.Partition.between:
    positional: [rows, nodes]
    keyword: []
  gbflow.Partition.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Partition.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Partition.peak:
    positional: [graph]
    keyword: []
  gbflow.Polynomial:
    positional: [coefficients]
    keyword: []
  gbflow.Polynomial.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.Polynomial.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Polynomial.diagonal:
    positional: [graph]
    keyword: []
  gbflow.Polynomial.filter:
    positional: [graph, nodes, values, tol=None]
    keyword: []
  gbflow.Polynomial.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Polynomial.peak:
    positional: [graph]
    keyword: []
  gbflow.Polynomial.response:
    positional: [eigenvalues]
    keyword: []
  gbflow.Similarity:
    positional: [values, alpha=1.0, metric='sqeuclidean']
    keyword: []
  gbflow.Similarity.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.Similarity.between:
    positional: [rows, nodes]
    keyword: []
  gbflow.Similarity.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Similarity.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Similarity.peak:
    positional: [graph]
    keyword: []
  gbflow.SpectralFunction:
    positional: [function]
    keyword: []
  gbflow.SpectralFunction.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.SpectralFunction.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.SpectralFunction.diagonal:
    positional: [graph]
    keyword: []
  gbflow.SpectralFunction.filter:
    positional: [graph, nodes, values, tol=None]
    keyword: []
  gbflow.SpectralFunction.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.SpectralFunction.peak:
    positional: [graph]
    keyword: []
  gbflow.SpectralFunction.response:
    positional: [eigenvalues]
    keyword: []
  gbflow.Spline:
    positional: [epsilon=0.01, s=1]
    keyword: []
  gbflow.Spline.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.Spline.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Spline.diagonal:
    positional: [graph]
    keyword: []
  gbflow.Spline.filter:
    positional: [graph, nodes, values, tol=None]
    keyword: []
  gbflow.Spline.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.Spline.peak:
    positional: [graph]
    keyword: []
  gbflow.Spline.response:
    positional: [eigenvalues]
    keyword: []
  gbflow.assess:
    positional: [model]
    keyword: []
  gbflow.cross_validate:
    positional: [X, y, folds=None]
    keyword: [graph=None, model=None]
  gbflow.load:
    positional: [path]
    keyword: []
  gbflow.next_labels:
    positional: [X, y=None, count=10]
    keyword: [graph=None, model=None]
  gbflow.spectral_cut:
    positional: [graph, threshold='median']
    keyword: []
  gbflow.priors.circle_prior:
    positional: [points, radius, decay, centre=None]
    keyword: []
  gbflow.priors.cluster:
    positional: [points, groups=2, method='kmeans', seed=0]
    keyword: []
  gbflow.priors.line_prior:
    positional: [points, normal, decay, offset=0]
    keyword: []
  gbflow.priors.spectral_clusters:
    positional: [graph, groups=2, seed=0]
    keyword: []
  gbflow.priors.spectral_cut:
    positional: [graph, threshold='median']
    keyword: []
  gbflow.priors.split:
    positional: [values, threshold='median']
    keyword: []
  gbflow.theory.GBF:
    positional: [signal]
    keyword: []
  gbflow.theory.GBF.apply:
    positional: [graph, nodes, weights, tol=None]
    keyword: []
  gbflow.theory.GBF.columns:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.theory.GBF.gram:
    positional: [graph, nodes, tol=None]
    keyword: []
  gbflow.theory.GBF.peak:
    positional: [graph]
    keyword: []
  gbflow.theory.basis_function:
    positional: [graph, kernel]
    keyword: []
  gbflow.theory.cartesian_product:
    positional: [first, second]
    keyword: []
  gbflow.theory.convolve:
    positional: [graph, first, second]
    keyword: []
  gbflow.theory.error_bound:
    positional: [graph, kernel, nodes, signal, gamma]
    keyword: []
  gbflow.theory.fourier:
    positional: [graph, signal]
    keyword: []
  gbflow.theory.inverse_fourier:
    positional: [graph, transform]
    keyword: []
  gbflow.theory.is_positive_definite:
    positional: [graph, signal]
    keyword: [semi=False]
  gbflow.theory.native_norm:
    positional: [graph, kernel, signal]
    keyword: []
  gbflow.theory.power_function:
    positional: [graph, kernel, nodes]
    keyword: []
  gbflow.theory.rls:
    positional: [graph, kernel, nodes, values, gamma=0.0]
    keyword: []
  gbflow.theory.tensor_product:
    positional: [first, on_first, second, on_second]
    keyword: []
  gbflow.theory.translate:
    positional: [graph, signal, node]
    keyword: []
base_classes:
  gbflow.Auto: []
  gbflow.Binary: [Partition, Kernel]
  gbflow.ConvergenceError: [GBFlowError]
  gbflow.Diffusion: [Kernel]
  gbflow.FeatureGraph: [Kernel]
  gbflow.GBFClassifier: []
  gbflow.GBFRegressor: []
  gbflow.GBFlowError: []
  gbflow.GBFlowWarning: [UserWarning]
  gbflow.Graph: []
  gbflow.InputError: [GBFlowError, ValueError]
  gbflow.Kernel: []
  gbflow.Normalized: [Kernel]
  gbflow.Partition: [Kernel]
  gbflow.Polynomial: [Kernel]
  gbflow.Similarity: [Kernel]
  gbflow.SpectralFunction: [Kernel]
  gbflow.Spline: [Kernel]
  gbflow.theory.GBF: [Kernel]
attributes:
  classifier: [categorical, class_shares, class_shares_, classes_, columns_, gamma, gamma_, graph_, ignore,
    kernel, kernel_, label_distributions_, metric, n_features_in_, n_neighbors, nodes_, numeric, priors,
    reached_, recipe_, repeated_edges, representation, review_, scores_, set_fit_request, set_predict_proba_request,
    set_predict_request, set_score_request, text, transduction_, unlabeled]
  regressor: [categorical, columns_, gamma, gamma_, graph_, ignore, kernel, kernel_, metric, n_features_in_,
    n_neighbors, nodes_, numeric, priors, reached_, recipe_, repeated_edges, representation, scores_,
    set_fit_request, set_score_request, text, transduction_]
  recipe: [balance, links, noise, rounds, weights, without]
  assessment: [accuracy, basis, interval]
  validation: [accuracy, contradicted, correct, given, interval, method, nodes, predicted]
  graph: [adjacency, components, deferred, degrees, dense, interval, kind, known_spectrum, laplacian,
    n_edges, n_nodes, operator, origin, radii, recall, solver]
  spectrum: [complete, values, vectors]
flags:
  classify:
    -h: {values: 0, choices: '', repeats: false}
    --help: {values: 0, choices: '', repeats: false}
    TABLE: {values: '?', choices: '', repeats: false}
    --label: {values: null, choices: '', repeats: false}
    --id: {values: null, choices: '', repeats: false}
    --edges: {values: null, choices: '', repeats: false}
    --features: {values: null, choices: '', repeats: false}
    --ignore: {values: null, choices: '', repeats: true}
    --numeric: {values: null, choices: '', repeats: true}
    --categorical: {values: null, choices: '', repeats: true}
    --text: {values: null, choices: '', repeats: true}
    --unlabeled: {values: null, choices: '', repeats: true}
    --new-label: {values: 0, choices: '', repeats: false}
    --exact-classes: {values: 0, choices: '', repeats: false}
    --header: {values: 0, choices: '', repeats: false}
    --no-header: {values: 0, choices: '', repeats: false}
    --keep-rows: {values: 0, choices: '', repeats: false}
    --sheet: {values: null, choices: '', repeats: false}
    --separator: {values: null, choices: '', repeats: false}
    --encoding: {values: null, choices: '', repeats: false}
    --decimal: {values: null, choices: '. ,', repeats: false}
    --dates: {values: null, choices: dmy mdy, repeats: false}
    --scale: {values: null, choices: auto none, repeats: false}
    --metric: {values: null, choices: cosine euclidean, repeats: false}
    --source: {values: null, choices: '', repeats: false}
    --target: {values: null, choices: '', repeats: false}
    --weight: {values: null, choices: '', repeats: false}
    --edge-sheet: {values: null, choices: '', repeats: false}
    --edge-layout: {values: null, choices: pairs matrix neighbours, repeats: false}
    --repeated-edges: {values: null, choices: once sum, repeats: false}
    --bipartite: {values: 0, choices: '', repeats: false}
    --no-bipartite: {values: 0, choices: '', repeats: false}
    --representation: {values: null, choices: '', repeats: false}
    --obs: {values: null, choices: '', repeats: true}
    --stored-graph: {values: 0, choices: '', repeats: false}
    --out: {values: null, choices: '', repeats: false}
    --k: {values: null, choices: '', repeats: false}
    --radius: {values: null, choices: '', repeats: false}
    --gaussian: {values: null, choices: '', repeats: false}
    --laplacian: {values: null, choices: normalized standard adjacency, repeats: false}
    --kernel: {values: null, choices: auto diffusion spline polynomial, repeats: false}
    --t: {values: null, choices: '', repeats: false}
    --epsilon: {values: null, choices: '', repeats: false}
    --s: {values: null, choices: '', repeats: false}
    --coefficients: {values: +, choices: '', repeats: false}
    --gamma: {values: null, choices: '', repeats: false}
    --seed: {values: null, choices: '', repeats: false}
    --next-labels: {values: null, choices: '', repeats: false}
    --audit: {values: null, choices: '', repeats: false}
    --class-share: {values: null, choices: '', repeats: true}
    --prior: {values: null, choices: '', repeats: true}
    --similarity: {values: null, choices: '', repeats: true}
    --cut: {values: '?', choices: median mean zero ncut, repeats: false}
    --clusters: {values: null, choices: '', repeats: false}
    --config: {values: null, choices: '', repeats: false}
  label:
    -h: {values: 0, choices: '', repeats: false}
    --help: {values: 0, choices: '', repeats: false}
    TABLE: {values: '?', choices: '', repeats: false}
    --label: {values: null, choices: '', repeats: false}
    --id: {values: null, choices: '', repeats: false}
    --edges: {values: null, choices: '', repeats: false}
    --features: {values: null, choices: '', repeats: false}
    --ignore: {values: null, choices: '', repeats: true}
    --numeric: {values: null, choices: '', repeats: true}
    --categorical: {values: null, choices: '', repeats: true}
    --text: {values: null, choices: '', repeats: true}
    --unlabeled: {values: null, choices: '', repeats: true}
    --new-label: {values: 0, choices: '', repeats: false}
    --exact-classes: {values: 0, choices: '', repeats: false}
    --header: {values: 0, choices: '', repeats: false}
    --no-header: {values: 0, choices: '', repeats: false}
    --keep-rows: {values: 0, choices: '', repeats: false}
    --sheet: {values: null, choices: '', repeats: false}
    --separator: {values: null, choices: '', repeats: false}
    --encoding: {values: null, choices: '', repeats: false}
    --decimal: {values: null, choices: '. ,', repeats: false}
    --dates: {values: null, choices: dmy mdy, repeats: false}
    --scale: {values: null, choices: auto none, repeats: false}
    --metric: {values: null, choices: cosine euclidean, repeats: false}
    --source: {values: null, choices: '', repeats: false}
    --target: {values: null, choices: '', repeats: false}
    --weight: {values: null, choices: '', repeats: false}
    --edge-sheet: {values: null, choices: '', repeats: false}
    --edge-layout: {values: null, choices: pairs matrix neighbours, repeats: false}
    --repeated-edges: {values: null, choices: once sum, repeats: false}
    --bipartite: {values: 0, choices: '', repeats: false}
    --no-bipartite: {values: 0, choices: '', repeats: false}
    --representation: {values: null, choices: '', repeats: false}
    --obs: {values: null, choices: '', repeats: true}
    --stored-graph: {values: 0, choices: '', repeats: false}
    --out: {values: null, choices: '', repeats: false}
    --k: {values: null, choices: '', repeats: false}
    --radius: {values: null, choices: '', repeats: false}
    --gaussian: {values: null, choices: '', repeats: false}
    --laplacian: {values: null, choices: normalized standard adjacency, repeats: false}
    --kernel: {values: null, choices: auto diffusion spline polynomial, repeats: false}
    --t: {values: null, choices: '', repeats: false}
    --epsilon: {values: null, choices: '', repeats: false}
    --s: {values: null, choices: '', repeats: false}
    --coefficients: {values: +, choices: '', repeats: false}
    --gamma: {values: null, choices: '', repeats: false}
    --seed: {values: null, choices: '', repeats: false}
    --next-labels: {values: null, choices: '', repeats: false}
    --audit: {values: null, choices: '', repeats: false}
    --class-share: {values: null, choices: '', repeats: true}
    --prior: {values: null, choices: '', repeats: true}
    --similarity: {values: null, choices: '', repeats: true}
    --cut: {values: '?', choices: median mean zero ncut, repeats: false}
    --clusters: {values: null, choices: '', repeats: false}
    --config: {values: null, choices: '', repeats: false}
    --port: {values: null, choices: '', repeats: false}
    --no-browser: {values: 0, choices: '', repeats: false}
  predict:
    -h: {values: 0, choices: '', repeats: false}
    --help: {values: 0, choices: '', repeats: false}
    MODEL: {values: null, choices: '', repeats: false}
    TABLE: {values: null, choices: '', repeats: false}
    --out: {values: null, choices: '', repeats: false}
    --id: {values: null, choices: '', repeats: false}
    --edges: {values: null, choices: '', repeats: false}
    --features: {values: null, choices: '', repeats: false}
    --header: {values: 0, choices: '', repeats: false}
    --no-header: {values: 0, choices: '', repeats: false}
    --keep-rows: {values: 0, choices: '', repeats: false}
    --sheet: {values: null, choices: '', repeats: false}
    --separator: {values: null, choices: '', repeats: false}
    --encoding: {values: null, choices: '', repeats: false}
    --decimal: {values: null, choices: '. ,', repeats: false}
    --dates: {values: null, choices: dmy mdy, repeats: false}
    --source: {values: null, choices: '', repeats: false}
    --target: {values: null, choices: '', repeats: false}
    --weight: {values: null, choices: '', repeats: false}
    --edge-sheet: {values: null, choices: '', repeats: false}
    --edge-layout: {values: null, choices: pairs matrix neighbours, repeats: false}
    --repeated-edges: {values: null, choices: once sum, repeats: false}
    --bipartite: {values: 0, choices: '', repeats: false}
    --no-bipartite: {values: 0, choices: '', repeats: false}
  init:
    -h: {values: 0, choices: '', repeats: false}
    --help: {values: 0, choices: '', repeats: false}
    TABLE: {values: '?', choices: '', repeats: false}
    --label: {values: null, choices: '', repeats: false}
    --id: {values: null, choices: '', repeats: false}
    --edges: {values: null, choices: '', repeats: false}
    --features: {values: null, choices: '', repeats: false}
    --ignore: {values: null, choices: '', repeats: true}
    --numeric: {values: null, choices: '', repeats: true}
    --categorical: {values: null, choices: '', repeats: true}
    --text: {values: null, choices: '', repeats: true}
    --unlabeled: {values: null, choices: '', repeats: true}
    --new-label: {values: 0, choices: '', repeats: false}
    --exact-classes: {values: 0, choices: '', repeats: false}
    --header: {values: 0, choices: '', repeats: false}
    --no-header: {values: 0, choices: '', repeats: false}
    --keep-rows: {values: 0, choices: '', repeats: false}
    --sheet: {values: null, choices: '', repeats: false}
    --separator: {values: null, choices: '', repeats: false}
    --encoding: {values: null, choices: '', repeats: false}
    --decimal: {values: null, choices: '. ,', repeats: false}
    --dates: {values: null, choices: dmy mdy, repeats: false}
    --scale: {values: null, choices: auto none, repeats: false}
    --metric: {values: null, choices: cosine euclidean, repeats: false}
    --source: {values: null, choices: '', repeats: false}
    --target: {values: null, choices: '', repeats: false}
    --weight: {values: null, choices: '', repeats: false}
    --edge-sheet: {values: null, choices: '', repeats: false}
    --edge-layout: {values: null, choices: pairs matrix neighbours, repeats: false}
    --repeated-edges: {values: null, choices: once sum, repeats: false}
    --bipartite: {values: 0, choices: '', repeats: false}
    --no-bipartite: {values: 0, choices: '', repeats: false}
    --representation: {values: null, choices: '', repeats: false}
    --obs: {values: null, choices: '', repeats: true}
    --stored-graph: {values: 0, choices: '', repeats: false}
    --out: {values: null, choices: '', repeats: false}
    --k: {values: null, choices: '', repeats: false}
    --radius: {values: null, choices: '', repeats: false}
    --gaussian: {values: null, choices: '', repeats: false}
    --laplacian: {values: null, choices: normalized standard adjacency, repeats: false}
    --kernel: {values: null, choices: auto diffusion spline polynomial, repeats: false}
    --t: {values: null, choices: '', repeats: false}
    --epsilon: {values: null, choices: '', repeats: false}
    --s: {values: null, choices: '', repeats: false}
    --coefficients: {values: +, choices: '', repeats: false}
    --gamma: {values: null, choices: '', repeats: false}
    --seed: {values: null, choices: '', repeats: false}
    --next-labels: {values: null, choices: '', repeats: false}
    --audit: {values: null, choices: '', repeats: false}
    --class-share: {values: null, choices: '', repeats: true}
    --prior: {values: null, choices: '', repeats: true}
    --similarity: {values: null, choices: '', repeats: true}
    --cut: {values: '?', choices: median mean zero ncut, repeats: false}
    --clusters: {values: null, choices: '', repeats: false}
    --force: {values: 0, choices: '', repeats: false}
  run:
    -h: {values: 0, choices: '', repeats: false}
    --help: {values: 0, choices: '', repeats: false}
    CONFIG: {values: '?', choices: '', repeats: false}
    --slurm: {values: 0, choices: '', repeats: false}
page:
  routes: {GET /: 200 text/html, GET /state: 200 application/json, 'POST /answer, out of turn': 409 application/json,
    'POST /answer, blank': 400 application/json, POST /answer: 200 application/json, POST /skip: 200 application/json,
    POST /undo: 200 application/json, POST /measure: 200 application/json, POST /finish: 200 application/json,
    GET /results/report.html: 200 text/html, GET /results/labelled.csv: 200 text/csv}
  fields: {accuracy: object, accuracy.expected: object, accuracy.expected.accuracy: number, accuracy.expected.interval: list,
    'accuracy.expected.interval[]': number, accuracy.measured: object, accuracy.measured.accuracy: number,
    accuracy.measured.asked: number, accuracy.measured.interval: list, 'accuracy.measured.interval[]': number,
    accuracy.measured.labels: number, accuracy.measured.right: number, accuracy.measured.skipped: number,
    advice: text, classes: list, 'classes[]': object, 'classes[].colour': text, 'classes[].given': number,
    'classes[].name': text, 'classes[].rows': number, column: text, error: text, failure: null, finished: object,
    finished.in: text, finished.summary: text, fitting: boolean, labelled: number, last: object, last.answer: text,
    last.row: text, measuring: number, name: text, question: object, question.audit: boolean, question.cells: list,
    'question.cells[]': list, 'question.cells[][]': text, question.likeliest: list, 'question.likeliest[]': object,
    'question.likeliest[].chance': number, 'question.likeliest[].name': text, question.moreCells: number,
    question.neighbours: object, question.neighbours.count: number, question.neighbours.shown: list, 'question.neighbours.shown[]': object,
    'question.neighbours.shown[].id': text, 'question.neighbours.shown[].label': text, 'question.neighbours.shown[].predicted': text,
    'question.neighbours.shown[].text': text, question.row: number, question.title: text, rows: number,
    scene: object, scene.classes: list, 'scene.classes[]': text, scene.codes: list, 'scene.codes[]': number,
    scene.islands: boolean, scene.labelled: list, 'scene.labelled[]': number, scene.places: list, 'scene.places[]': list,
    'scene.places[][]': number, scene.rows: list, 'scene.rows[]': number, settled: boolean, turn: text,
    warnings: list}
columns:
  predictions.csv: [id, label, status, confidence, p_setosa, p_versicolor, p_virginica, review]
  next_labels.csv: [id, rank, label, gain, power, margin, answer, sepal_length, sepal_width, petal_length,
    petal_width, species, row, key]
  labelled.csv: [id, sepal_length, sepal_width, petal_length, petal_width, species, gbflow_label, gbflow_status,
    gbflow_confidence, gbflow_review]
  answers.csv: [id, answer, column, row, asked, predicted, labels, skipped, source, key, rows, beside,
    cells]
  rows_to_label.csv: [id, rank, label, part, line, id (yours), sepal_length, sepal_width, petal_length,
    petal_width]
  accuracy.csv: [experiment, method, labels, trials, mean, sd, paper]
  trials.csv: [experiment, method, labels, trial, accuracy]
  benchmark/trials.csv: [group, dataset, condition, method, labels, trial, measure, value]
