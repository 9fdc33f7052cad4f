format: jb-book
root: chapters/index
parts:
  - chapters:
      - file: chapters/setup
  - caption: The studies
    chapters:
      - file: chapters/eagles-and-gulls
  - caption: Solutions
    chapters:
      - file: chapters/solutions/eagles-and-gulls
  - caption: Appendix
    chapters:
      - file: chapters/appendix/ledger
      - file: chapters/appendix/references
