title: Multi-Antenna Coded Caching
author: the book's authors, after the paper by Shariatpanahi, Caire and Khalaj
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, docs, my-notebooks, ".*", "**.ipynb_checkpoints"]
bibtex_bibfiles: [book/references.bib]

html:
  favicon: book/favicon.svg

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: book.tex
    author: After the paper by Shariatpanahi, Caire and Khalaj

execute:
  execute_notebooks: force
  timeout: 180
  stderr_output: error

parse:
  myst_enable_extensions: [dollarmath, colon_fence, deflist]

sphinx:
  recursive_update: true
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions:
    textbook: book/_ext
    coursework: book/_ext
    live: book/_ext
    notebooks: book/_ext
    pictures: book/_ext
    lectures: book/_ext
    printed: book/_ext
    light: book/_ext
    search: book/_ext
    sharing: book/_ext
  config:
    nb_code_prompt_hide: Hide the code
    nb_code_prompt_show: Show the code
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_render_markdown_format: myst
    autodoc_member_order: bysource
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    napoleon_attr_annotations: false
    napoleon_use_ivar: true
    html_context:
      default_mode: auto
    html_theme_options:
      navbar_persistent: []
