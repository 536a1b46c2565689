"""Sphinx settings for the book. tools/build_site.py stages its sources."""

project = html_title = "fishstock"
author = "The fishstock contributors"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx-mathjax-offline"]
# A student's own notebooks may lie beside ours, and the provenance records are for the repository.
include_patterns = ["index.md", "README.md", "CONTRIBUTING.md", "docs/*.md", "data/README.md", "api/*"]
include_patterns += ["notebooks/*[0-9][0-9][0-9][0-9]_*.ipynb", "notebooks/tasks/*.ipynb"]
include_patterns += ["notebooks/course/[0-9][0-9]_*.ipynb", "notebooks/course/**.md"]

nb_execution_mode = "off"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"
add_module_names = False
toc_object_entries = False

html_theme = "sphinx_book_theme"
html_theme_options = {"use_download_button": True, "use_fullscreen_button": False, "navbar_persistent": []}
html_context = {"default_mode": "light"}
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["sliders.js"]
html_use_index = False  # search does its job, and it is too wide for a phone
