set(STALC_BUILD_NODES ${CMAKE_CURRENT_LIST_DIR}/../../scripts/ros/build-nodes)

# Builds the named binaries with cargo, and installs them where `ros2 run` looks.
function(install_rust_nodes)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/nodes)
  add_custom_target(nodes ALL COMMAND ${STALC_BUILD_NODES} ${folder} ${ARGN} VERBATIM)
  list(TRANSFORM ARGN PREPEND ${folder}/)
  install(PROGRAMS ${ARGN} DESTINATION lib/${PROJECT_NAME})
endfunction()
