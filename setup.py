"""Compile the kernel where there is a C compiler. Without one, it runs as plain Python."""

import sys

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py


class PackageWithoutThisFile(build_py):
    """The package is the top folder, so this file would be taken for one of its modules."""

    def find_package_modules(self, package, package_dir):
        found = super().find_package_modules(package, package_dir)
        return [module for module in found if module[:2] != ("relideal", "setup")]


# Cython looks for the .pxd by the module's name, and no folder here is called relideal.
(translated,) = cythonize(
    [Extension("kernel", ["algebra/diagrams/kernel.py"])],
    include_path=["algebra/diagrams"],
    build_dir="build",
    quiet=True,
)
# -g0 builds a quarter sooner, and -O3 vectorises loops for any processor of the platform.
compiled = Extension(
    "relideal.algebra.diagrams.kernel",
    translated.sources,
    optional=True,
    extra_compile_args=[] if sys.platform == "win32" else ["-g0", "-O3"],
)
setup(ext_modules=[compiled], cmdclass={"build_py": PackageWithoutThisFile})
