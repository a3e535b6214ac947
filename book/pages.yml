# The written pages, which follow the chapters in the table of contents.
- caption: Guide
  pages:
    - guide/add-your-city
    - guide/files
    - guide/building
    - guide/city-file
    - guide/study-file
    - guide/simulations
    - guide/performance
- caption: Reference
  pages:
    - bibliography
