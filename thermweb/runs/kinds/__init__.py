"""The kinds of test. `base.py` says what each must supply."""
