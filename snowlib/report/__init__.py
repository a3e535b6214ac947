"""Cities and studies: their files, and the analyses that their chapters share."""
