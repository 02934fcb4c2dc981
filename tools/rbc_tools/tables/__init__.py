"""Reading a design institute's engineering tables (列控工程数据表) into rows that know their cells."""
