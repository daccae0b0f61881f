site_name: fishtargets
site_dir: build/manual
use_directory_urls: false
strict: true
exclude_docs: "*.py"
hooks: [docs/hooks.py]
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}
theme: {name: readthedocs, highlightjs: false}
markdown_extensions: [tables, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            extensions: [docs/completed_docstrings.py]
            show_root_heading: true
            show_root_full_path: false
            separate_signature: true
            show_source: false
            show_bases: false
            filters: ["!^_"]
nav:
  - index.md
  - Start: [app.md, walkthrough.md, choosing.md, glossary.md]
  - Set targets: [advising.md, fishery.md, assessment.md, opinions.md, money.md, fitting.md, fleets.md, agencies.md, sheets.md, columns.md, sharing.md]
  - Model, test and agree: [solving.md, strategies.md, skipjack.md, viability.md, agreeing.md]
  - Retrain and embed: [retraining.md, embedding.md, reference.md, formats.md]
  - Background: [method.md, evidence.md, developing.md]
