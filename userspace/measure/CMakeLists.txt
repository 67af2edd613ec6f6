trammel_library(measure DEPENDS cycles identify io machine metrology numeric)
