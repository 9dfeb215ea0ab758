site_name: ae4bv-bench
site_dir: build/site
theme:
  name: material
  font: false  # Fonts would be fetched from elsewhere.
extra_css: [site.css]
validation: {omitted_files: warn, anchors: warn}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options: {show_root_heading: true, show_root_full_path: false, show_source: false, heading_level: 3}
nav:
  - index.md
  - install.md
  - Tutorials: [for-planners.md, for-researchers.md, own-predictor.md]
  - Use: [series.md, own-model.md, answers.md, workers.md, libraries.md, solvers.md, files.md, troubleshooting.md]
  - Measure: [suite.md, leaderboard.md, experiments.md, families.md, cluster.md, mlflow.md, results.md, paper.md]
  - Understand: [method.md, search.md, predictors.md, glossary.md]
  - Extend: [extending.md, architecture.md]
  - Reference: [commands.md, api.md]
