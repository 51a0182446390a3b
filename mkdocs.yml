# The manual as a site: `mkdocs build --strict` writes it to site/, where it is read with no server.
site_name: epichoice
site_description: Epidemics in which people decide
hooks: [docs/hooks.py]  # brings in the pages that live outside docs/
watch: [README.md, CONTRIBUTING.md, examples]
exclude_docs: |
  *.py
  __pycache__/
not_in_nav: |
  /source/

# docs/hooks.py replaces an entry that has a * with the pages that match it.
nav:
  - Home: index.md
  - Course:
      - examples/index.md
      - examples/[0-9]*.md
      - teaching.md
  - Gallery:
      - examples/gallery/index.md
      - examples/gallery/*_*.md
  - Models:
      - models/outbreak.md
      - models/seasonal.md
      - models/ring.md
      - models/learning.md
      - reproductions.md
      - calibrated-preset.md
      - pair-approximation.md
  - Guides:
      - app.md
      - extending.md
      - diseases.md
      - policies.md
      - networks.md
      - contacts.md
      - transmissibility.md
      - experiments.md
      - fitting.md
  - Reference:
      - reference.md
      - api/*.md
  - About:
      - performance.md
      - architecture.md
      - translator.md
      - compatibility.md
      - CONTRIBUTING.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # web fonts would need a network
  icon:
    logo: material/graph-outline
  features: [content.code.copy, navigation.footer, navigation.tabs, search.highlight, toc.follow]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: blue grey}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: blue grey}

extra:
  generator: false
  polyfills: [assets/iframe-worker.js]  # without a file of this name, the theme fetches one
extra_css: [assets/site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as on a forge

plugins:
  - search:
      separator: '[\s\-,:;!=\[\]()"`/]+|\.(?!\d)'  # so that `plot_run` finds `visualization.plot_run`
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_options: {returns_multiple_items: false}
            docstring_section_style: list
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            separate_signature: true
