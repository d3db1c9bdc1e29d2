"""The results as people read them: Markdown, web pages and the last lines of a build."""
