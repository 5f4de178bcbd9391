"""The refrigerating capacity of a unit model (Model 10). Its vehicle is the calorimeter."""
