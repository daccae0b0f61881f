"""For the API reference, which is read from source: docstrings as `@documented` completes them."""

import inspect

import griffe


class CompletedDocstrings(griffe.Extension):
    def on_function(self, *, func, **_):
        if any(each.callable_path.endswith(".documented") for each in func.decorators):
            func.docstring.value = inspect.getdoc(griffe.dynamic_import(func.path))
