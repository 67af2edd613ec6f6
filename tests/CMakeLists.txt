find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
include(GoogleTest)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
if(NOT TRAMMEL_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O0") # tests spend their time in the libraries, and compile twice as fast
endif()

trammel_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/support)
add_library(test_support STATIC ${sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC trammel_userspace GTest::gtest PRIVATE nlohmann_json::nlohmann_json)
set_source_files_properties(support/files.cpp PROPERTIES
  COMPILE_DEFINITIONS TRAMMEL_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SKIP_UNITY_BUILD_INCLUSION ON)

# Each folder of `kind` is a program: unit/io is unit_io.
function(trammel_tests kind main)
  add_custom_target(${kind}_tests)
  trammel_folders(topics ${CMAKE_CURRENT_SOURCE_DIR}/${kind})
  foreach(topic ${topics})
    trammel_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/${kind}/${topic})
    add_executable(${kind}_${topic} ${sources})
    target_link_libraries(${kind}_${topic} PRIVATE ${main} test_support)
    add_dependencies(${kind}_tests ${kind}_${topic})
    gtest_discover_tests(${kind}_${topic} TEST_PREFIX ${kind}.${topic}. DISCOVERY_MODE PRE_TEST
                         DISCOVERY_TIMEOUT 120 PROPERTIES LABELS ${kind} TIMEOUT 900)
  endforeach()
  add_dependencies(${kind}_tests trammel)
endfunction()

trammel_tests(unit GTest::gtest_main)

# ThreadSanitizer mixes with no other sanitizer, nor with the address randomisation of newer kernels.
if(NOT TRAMMEL_SANITIZE)
  add_executable(exchange_races unit/realtime/table_exchange_test.cpp)
  trammel_sources(sources ${PROJECT_SOURCE_DIR}/realtime)
  target_sources(exchange_races PRIVATE ${sources})
  target_include_directories(exchange_races PRIVATE ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_options(exchange_races PRIVATE -O1 -g1 -fsanitize=thread -Wno-tsan)
  target_link_options(exchange_races PRIVATE -fsanitize=thread)
  target_link_libraries(exchange_races PRIVATE GTest::gtest_main)
  add_dependencies(unit_tests exchange_races)
  add_test(NAME unit.realtime.TableExchangeUnderThreadSanitizer COMMAND setarch -R $<TARGET_FILE:exchange_races>)
  set_tests_properties(unit.realtime.TableExchangeUnderThreadSanitizer PROPERTIES LABELS unit)
endif()

file(GLOB sources CONFIGURE_DEPENDS system/*.cpp)
add_library(system_main STATIC ${sources})
target_link_libraries(system_main PUBLIC test_support)
trammel_tests(system system_main)

add_subdirectory(benchmarks)
