format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/whole-paper
      - file: book/playground
  - caption: Coded caching
    chapters:
      - file: book/01-model
      - file: book/02-placement
      - file: book/03-shared-link
  - caption: The paper's schemes
    chapters:
      - file: book/04-max-min
      - file: book/05-zero-forcing
      - file: book/06-complex-field
      - file: book/07-multiple-access
      - file: book/08-finite-field
      - file: book/09-comparison
  - caption: Going further
    chapters:
      - file: book/10-real-files
      - file: book/11-experiments
      - file: book/12-optimized
      - file: book/13-costs
      - file: book/14-arrays
      - file: book/15-bounds
      - file: book/16-reproducing
      - file: book/assignments
      - file: slides/index
  - caption: Reference
    chapters:
      - file: book/primer
      - file: book/running
      - file: book/notation
      - file: book/paper-map
      - file: book/paper-notes
      - file: book/api
      - file: book/references
      - file: book/citing
