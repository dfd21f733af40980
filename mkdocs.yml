site_name: voicereport
site_dir: build/site
use_directory_urls: false
strict: true
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from another host
extra_css: [site.css]
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Contents: index.md
  - Tutorials: [install.md, first-patient.md, corpus.md]
  - How-to guides: [record.md, listen.md, visit.md, clinic.md, norms.md, pipelines.md, notebook.md, recipes.md]
  - Explanation:
      - measures.md
      - accuracy.md
      - speed.md
      - methods/parts.md
      - methods/speakers.md
      - methods/correction.md
      - methods/trust.md
      - methods/praat.md
      - methods/matched.md
      - methods/salience.md
      - methods/egg.md
      - methods/pitch.md
      - methods/wcepd.md
      - methods/sff.md
      - methods/loma.md
      - methods/formants.md
      - methods/timing.md
      - methods/simulation.md
      - methods/ablation.md
  - Reference:
      - flags.md
      - glossary.md
      - commands.md
      - input.md
      - tasks.md
      - columns.md
      - settings.md
      - api.md
      - references.md
      - changelog.md
      - contributing.md
