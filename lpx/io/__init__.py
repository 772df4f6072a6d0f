"""Reading and writing files: MPS and LP models, solutions and certificates. Numbers stay exact.

reader, writer      the entry points for models; `formats` maps a file's name to its format
mps/, lp/           each format's reader and writer
text/               what both readers share: decompression, decoding, numbers, error locations
names               unique names that are legal in a format, for the writers
number_formatter    numbers as the model writers print them
numbers             one rational, to and from text
constant_column     the objective's constant as a fixed column, for the writers
solution_json       lpx's own solution files, which hold the whole proof
solution_csv        the same as a table
solution_sol        `.sol` files, for other solvers to read
answers/            other solvers' solution files
basis/              basis files, in the MPS basis format and in HiGHS's
vipr                certificates for the VIPR checker
output              writing a file completely or not at all
compression         compressing a file as its suffix asks
errors              `FileError`, and quoting a file's text in messages
"""
