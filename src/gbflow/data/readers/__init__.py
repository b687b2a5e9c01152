"""Users' files, by what they hold. The modules here serve several kinds."""
