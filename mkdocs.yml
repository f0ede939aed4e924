site_name: mabsolve
site_dir: build/site
strict: true
use_directory_urls: false # So that the site can be read from the disk.
hooks: [docs/hooks.py] # It adds the home page, which is the README, and the API reference.
watch: [README.md, mabsolve]
exclude_docs: |
  /hooks.py
  /images/*.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            allow_inspection: false # A compiled module is read from its source.
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 2
            members_order: source
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_root_toc_entry: false
            show_source: false

nav:
  - Home: index.md
  - tutorial.md
  - glossary.md
  - Solving problems: [modelling.md, solving.md, constraints.md, formats.md, minizinc.md, cpmpy.md]
  - Studying strategies:
      [strategies.md, heuristics.md, bandits.md, search.md, relaxation.md, extending.md, plots.md, campaigns.md,
       laboratory.md, benchmarks.md]
  - The project: [upgrading.md, architecture.md, contributing.md]
