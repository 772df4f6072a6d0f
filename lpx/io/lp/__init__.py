"""The CPLEX LP format. A file passes through these modules in order:

    _lexer              text to tokens
    sections            tokens to sections, cut at the keywords
    _parser             the grammar of the objective, the rows and the bounds
    contents            runs the parser on each section; `diagnosis` words its syntax errors
    statements          the parser's tables to coefficients and limits
    reader              the entry point, which builds the `Model`

`false_names` refuses names that are really arithmetic, and `suspicious_names` warns of likely
slips. `writer` writes the format, and `ranged_rows` joins the two inequalities that it writes for a
ranged row.
"""
