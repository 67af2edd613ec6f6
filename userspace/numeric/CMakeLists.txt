trammel_library(numeric LINK Eigen3::Eigen)
