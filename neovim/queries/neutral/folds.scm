[(bif) (comment)] @fold
