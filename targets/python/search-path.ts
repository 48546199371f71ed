/**
 * Python looks for modules in a script's own folder first, where an output named `signal.py` would hide the standard
 * module. These lines open each script that brikc writes, and take that folder out of the search.
 */
export const WITHOUT_OWN_FOLDER = `if __name__ == "__main__":
    import os as _os, sys as _sys

    _folder = _os.path.dirname(_os.path.realpath(globals().get("__file__", "-")))
    _sys.path[:] = [_each for _each in _sys.path if _os.path.realpath(_each) != _folder]`;
