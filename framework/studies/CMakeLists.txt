triwave_add_host_library(studies
  cluster.cpp findings.cpp journal.cpp local_search.cpp optimize.cpp parameters.cpp
  study.cpp sweep.cpp tables.cpp variation.cpp worker_pool.cpp)
target_link_libraries(triwave_studies PUBLIC triwave_results triwave_simulation
  PRIVATE PkgConfig::nlopt Threads::Threads)

if(MPI_C_FOUND)
  triwave_add_host_module(mpi_link mpi mpi_link.cpp)
  target_compile_definitions(mpi_link PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(mpi_link PRIVATE MPI::MPI_C)
  add_dependencies(triwave_studies mpi_link)
endif()
