"""What pyproject.toml cannot say: the kernel, and top-level data folders as subpackages."""

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

DATA_FOLDERS = ("grammars", "operations", "catalogs")

kernel = Extension("lmo_dsl._kernel", ["ext/kernel.pyx"], include_dirs=["ext"])

setup(
    packages=[
        *find_packages(include=["lmo_dsl", "lmo_dsl.*"]),
        *(f"lmo_dsl.{folder}" for folder in DATA_FOLDERS),
    ],
    package_dir={f"lmo_dsl.{folder}": folder for folder in DATA_FOLDERS},
    package_data={"": ["**/*"]},
    exclude_package_data={"": ["**/*.pyc", "*.so", "*.pyd", "*/node_modules/*", "*.vsix"]},
    include_package_data=False,
    ext_modules=cythonize([kernel], build_dir="build"),
)
