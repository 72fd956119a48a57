format: jb-book
root: book/index
parts:
  - caption: Foundations
    numbered: 2
    chapters:
      - file: book/01-exponential-lifetime
      - file: book/02-censoring
  - caption: "Exact intervals (Malekzadeh)"
    numbered: 2
    chapters:
      - file: book/03-exact-intervals
      - file: book/04-two-populations
  - caption: Appendices
    chapters:
      - file: book/notation
      - file: book/api
      - file: book/bibliography
