# Language level, warnings and floating-point rules of every target in the project.
function(radverify_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # Neither flag changes a result; without them loops with sqrt or ?: are not vectorised.
  target_compile_options(${target} PRIVATE -fno-math-errno -fno-trapping-math
    $<$<CONFIG:>:-O3>  # for a parent project that sets no build type
    -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>  # GCC 12 warns falsely inside std::string
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>  # in unity builds it takes sources for headers
    $<$<CXX_COMPILER_ID:GNU>:-Wno-psabi>  # on ARM it notes changes since GCC 10
    $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed>  # a loop that stays scalar is still right
    $<$<BOOL:${RADVERIFY_WERROR}>:-Werror>
    # Clang flags the std::stable_sort of libstdc++ 12 itself.
    $<$<CXX_COMPILER_ID:Clang>:-Wno-error=deprecated-declarations>)
endfunction()

# radverify_module(NAME [USES module...] [EXCEPT folder] [LIBRARIES target...])
# Builds every source below the calling folder, but main.cpp, into radverify_NAME.
function(radverify_module name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "EXCEPT" "USES;LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  if(arg_EXCEPT)
    file(GLOB_RECURSE others ${arg_EXCEPT}/*.cpp)
    list(REMOVE_ITEM sources ${others})
  endif()
  list(TRANSFORM arg_USES PREPEND radverify_)
  add_library(radverify_${name} STATIC ${sources})
  radverify_configure(radverify_${name})
  target_include_directories(radverify_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(radverify_${name} PUBLIC ${arg_USES} PRIVATE fmt::fmt)
  foreach(library IN LISTS arg_LIBRARIES)
    # Users of the installed package do not need the libraries that are only headers.
    get_target_property(type ${library} TYPE)
    if(type STREQUAL "INTERFACE_LIBRARY" AND NOT library STREQUAL "Threads::Threads")
      set(library $<BUILD_INTERFACE:${library}>)
    endif()
    target_link_libraries(radverify_${name} PRIVATE ${library})
  endforeach()
  # Shared libraries and Python modules link these. Nothing replaces our functions at load time, so
  # they may still be inlined.
  set_target_properties(radverify_${name} PROPERTIES EXPORT_NAME ${name}
    POSITION_INDEPENDENT_CODE ON)
  target_compile_options(radverify_${name} PRIVATE
    $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  set_property(GLOBAL APPEND PROPERTY RADVERIFY_MODULES radverify_${name})
endfunction()
