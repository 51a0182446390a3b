"""Archives, workbooks, and the formats that list a graph's nodes and edges."""
