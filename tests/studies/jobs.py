"""Work for the tests of the task runner, in a module that its workers can import."""

import os
import time

from lmo_dsl.errors import InputError


def square(number, files):
    return number * number


def process_after(seconds, files):
    time.sleep(seconds)
    return os.getpid()


def read(path, files):
    copy = files.path(path)
    return copy, copy.read_text(), files.renamed(f"{copy}:3: a note")


def refuse(path, files):
    raise InputError(f"{files.path(path)}: no weather")
