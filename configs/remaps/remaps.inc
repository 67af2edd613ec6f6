# Trammel's M-codes. These lines belong in [RS274NGC], and this folder in its SUBROUTINE_PATH and USER_M_PATH.
REMAP = M520 modalgroup=10 argspec=Pq ngc=trammel_m520
REMAP = M521 modalgroup=10 ngc=trammel_m521
REMAP = M522 modalgroup=10 ngc=trammel_m522
REMAP = M523 modalgroup=10 argspec=P ngc=trammel_m523
