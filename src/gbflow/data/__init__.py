"""From users' files and frames to typed columns and coordinates, and gbflow's own stored files."""
