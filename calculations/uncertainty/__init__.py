"""How sure K is: the budget by JCGM 100 and its confirmation by JCGM 101."""
