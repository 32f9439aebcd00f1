cmake_minimum_required(VERSION 3.16)
project(stalc_bringup NONE)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)

file(GLOB launch_files CONFIGURE_DEPENDS *.launch.py)
install(FILES ${launch_files} DESTINATION share/${PROJECT_NAME}/launch)
install(DIRECTORY ../config DESTINATION share/${PROJECT_NAME})
install(PROGRAMS wait-for-link DESTINATION lib/${PROJECT_NAME})
ament_python_install_package(${PROJECT_NAME})

ament_package()
