"""The results as people read them: CSV, Markdown, web pages and the last lines of a build."""
