# Three ranks give the files of one process, and one process loads no MPI.
# Takes -DTRIWAVE, -DMPIEXEC, -DCONFIG and -DWORK, and -DSTAND_INS if the CUDA stand-in was built.
file(REMOVE_RECURSE ${WORK})
file(MAKE_DIRECTORY ${WORK})
# A build machine may be root, and have fewer than three cores.
set(ranks ${CMAKE_COMMAND} -E env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  ${MPIEXEC} -n 3)
set(sweep ${TRIWAVE} sweep ${CONFIG} --json --vary waves.fundamental.xi=1:4:8
  --vary crystal.length=10mm,20mm,30mm)

function(expect wanted)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${WORK} TIMEOUT 300
    RESULT_VARIABLE status OUTPUT_VARIABLE out ERROR_VARIABLE err)
  if(NOT status MATCHES "^${wanted}$")
    message(FATAL_ERROR "${ARGN} ended with ${status}, not ${wanted}:\n${err}")
  endif()
  set(out "${out}" PARENT_SCOPE)
  set(err "${err}" PARENT_SCOPE)
endfunction()

expect(0 ${CMAKE_COMMAND} -E env LD_DEBUG=files ${sweep} -o serial)
if(NOT err MATCHES "backend-openmp" OR err MATCHES "libmpi")
  message(FATAL_ERROR "a sweep with no mpirun loaded MPI, or the loader did not say")
endif()

expect(0 ${ranks} ${sweep} --fields)
string(JSON count LENGTH "${out}" points)
file(GLOB folders ${WORK}/results/*)
file(GLOB fields ${WORK}/results/0001/runs/*/result.h5)
list(LENGTH folders folder_count)
list(LENGTH fields field_count)
if(NOT count EQUAL 24 OR NOT folder_count EQUAL 1 OR NOT field_count EQUAL 24)
  message(FATAL_ERROR "${count} points and ${field_count} fields, in ${folders}")
endif()
expect(0 ${CMAKE_COMMAND} -E compare_files serial/sweep.csv results/0001/sweep.csv)

# Only rank 0 sees that the folder is another study's. The others must not wait for ever.
expect(2 ${ranks} ${sweep} -o serial --retune)

# Ranks with different studies, or with one that cannot start, write nothing.
foreach(fault IN ITEMS "2;waves.fundamental.power=7W;differ in config.waves.fundamental.power" "[12];waves.fundamental.power=red;red")
  list(POP_FRONT fault status assignment message)
  expect(${status} ${ranks} ${sweep} -o mixed : -n 1 ${sweep} -o mixed --set ${assignment})
  if(NOT err MATCHES "${message}" OR EXISTS ${WORK}/mixed)
    message(FATAL_ERROR "a rank with --set ${assignment} was not refused:\n${err}")
  endif()
endforeach()

if(STAND_INS)
  expect(0 ${ranks} ${TRIWAVE} sweep ${CONFIG} --vary crystal.length=1mm:6mm:6 -o devices
    --backend cuda-host --plugin-dir ${STAND_INS})
endif()
