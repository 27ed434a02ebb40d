# Where each library's source is, and how to get it.

# All but the solver's are their makers' releases as Debian 13 keeps them. A file that has left
# Debian's pool stays in the snapshot of a day on which it was there.
function(in_debian name path hash)
  set(${name}_urls http://deb.debian.org/debian/pool/main/${path}
    https://snapshot.debian.org/archive/debian/20270101T000000Z/pool/main/${path} PARENT_SCOPE)
  set(${name}_hash ${hash} PARENT_SCOPE)
endfunction()

in_debian(boost b/boost1.83/boost1.83_1.83.0.orig.tar.xz
  404df4b4072fc7f2d4483d4fc2d61ff6f554dd80c9a812652684d5952e881c91)
in_debian(bzip2 b/bzip2/bzip2_1.0.8.orig.tar.gz
  ab5a03176ee106d3f0fa90e381da478ddae405918153cca248e682cd0c4a2269)
in_debian(cereal libc/libcereal/libcereal_1.3.2+dfsg.orig.tar.xz
  387053deac860f685c58041f220e062ac12cb53dd2eef23af883f3f50a148e9c)
in_debian(cli11 c/cli11/cli11_2.4.1+ds.orig.tar.xz
  0b8fbf2398875f15f30a675c7f412123a2aaa38df2863e991de72004fd5f1292)
in_debian(expat e/expat/expat_2.9.0.orig.tar.gz
  6e8ce7b52ebbaa423c59becc7cf1e6875c42e49228c062ac8123c10e700cec27)
in_debian(fmt f/fmtlib/fmtlib_10.1.1+ds1.orig.tar.gz
  7000f214d2628f04174822f8048c573f1608194408d7931121595a03f1c18a17)
in_debian(gmp g/gmp/gmp_6.3.0+dfsg.orig.tar.xz
  bd2966e6d277f79328e894a5a9f3ba3fbf2ed2be81def5f48623e30c23fb1572)
in_debian(googletest g/googletest/googletest_1.16.0.orig.tar.gz
  2f54382b5d13d6cd0be2afc524f1e510d37f8ba78c2d439c5bea64ef37e30d01)
in_debian(json n/nlohmann-json3/nlohmann-json3_3.11.3.orig.tar.gz
  0d8ef5af7f9794e3263480193c491549b2ba6cc74bb018906202ada498a79406)
in_debian(make m/make-dfsg/make-dfsg_4.4.1.orig.tar.xz
  3b16b00ea1079af9f8096bbc71ff7cc00c249fc6a862003da3c42308a0adb0fe)
in_debian(rapidcheck r/rapidcheck/rapidcheck_0~1048-a5724ea.orig.tar.xz
  a56df6c2fc91ae1a49092666e8115e71801fc2976543b822a616561c8b49a4b7)
in_debian(xz x/xz-utils/xz-utils_5.8.1.orig.tar.xz
  0b54f79df85912504de0b14aec7971e3f964491af1812d83447005807513cd9e)
in_debian(zlib z/zlib/zlib_1.3.dfsg+really1.3.1.orig.tar.gz
  60dd315c07f616887caa029408308a018ace66e3d142726a97db164b3b8f69fb)
in_debian(zstd libz/libzstd/libzstd_1.5.7+dfsg.orig.tar.xz
  0c092ef267edce57ba7f3f2645c861f72eaf5e76273c6c3632869423464b90a5)

# The last source release of its makers that needs no other solver.
set(cryptominisat_urls
  https://files.pythonhosted.org/packages/18/34/6568c0feda88a83f638bd1a79c924eb6f9a19d697b9dd444fa6e19fca744/pycryptosat-5.11.21.tar.gz)
set(cryptominisat_hash 8ddc5a265bfcf0c63233f036e63c623c492b03327ced51c8bec372d950601501)

set(downloads ${PROJECT_BINARY_DIR}/downloads)
if(NOT "$ENV{QUADRAT_DOWNLOADS}" STREQUAL "")
  file(REAL_PATH "$ENV{QUADRAT_DOWNLOADS}" downloads BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
endif()

# Sets `archive` to a file with the pinned hash.
function(download name)
  list(GET ${name}_urls 0 first_url)
  cmake_path(GET first_url FILENAME file)
  set(archive ${downloads}/${file})
  set(archive ${archive} PARENT_SCOPE)
  if(EXISTS ${archive})
    file(SHA256 ${archive} hash)
    if(NOT hash STREQUAL ${name}_hash)
      message(FATAL_ERROR "${archive} has the SHA-256 ${hash}, not ${${name}_hash}. "
        "Delete it, and it will be downloaded again.")
    endif()
    return()
  endif()

  set(part ${CMAKE_CURRENT_BINARY_DIR}/${file}.part)
  foreach(url ${${name}_urls})
    message(STATUS "Downloading ${url}")
    file(DOWNLOAD ${url} ${part} STATUS status INACTIVITY_TIMEOUT 60)
    list(POP_FRONT status code)
    if(code EQUAL 0)
      file(SHA256 ${part} hash)
      if(hash STREQUAL ${name}_hash)
        file(MAKE_DIRECTORY ${downloads})
        file(COPY_FILE ${part} ${archive})
        file(REMOVE ${part})
        return()
      endif()
      set(status "it has the SHA-256 ${hash}, not ${${name}_hash}")
    endif()
    string(APPEND failures "  ${url}: ${status}\n")
  endforeach()
  message(FATAL_ERROR "The source of ${name} could not be downloaded:\n${failures}"
    "Install ${name} with its headers, or put ${file} in a folder and name that in the environment "
    "variable QUADRAT_DOWNLOADS.")
endfunction()

# Sets `source` to the top folder of the unpacked source. Further arguments select its files.
function(unpack name)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name})
  set(stamp ${folder}-${${name}_hash})
  if(NOT EXISTS ${stamp})
    download(${name})
    file(REMOVE_RECURSE ${folder})
    file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${folder} PATTERNS ${ARGN})
    file(TOUCH ${stamp})
  endif()
  file(GLOB source ${folder}/*)
  list(LENGTH source entries)
  if(entries GREATER 1)
    set(source ${folder})
  endif()
  set(source ${source} PARENT_SCOPE)
endfunction()
