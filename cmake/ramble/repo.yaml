repo:
  namespace: fracwalk
