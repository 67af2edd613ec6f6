trammel_library(report DEPENDS io)
