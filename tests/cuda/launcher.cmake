# What a user of the launcher sees of the CUDA backend, with every GPU hidden.
set(ENV{CUDA_VISIBLE_DEVICES} -1)

function(expect status pattern)
  execute_process(COMMAND ${ARGN} RESULT_VARIABLE got OUTPUT_VARIABLE text ERROR_VARIABLE text)
  if(NOT got STREQUAL status OR NOT text MATCHES "${pattern}")
    message(SEND_ERROR "${ARGN}\nshould exit with ${status} and print ${pattern}; got ${got}:\n${text}")
  endif()
  set(text "${text}" PARENT_SCOPE)
endfunction()

expect(0 "backend-cuda.so +CANNOT BE USED: [a-z]" ${TRIWAVE} plugins)
if(text MATCHES "cuda-host")
  message(SEND_ERROR "The launcher finds the stand-in:\n${text}")
endif()

set(check ${TRIWAVE} check ${CONFIG})
expect(2 "\"cuda\" cannot be used here: [a-z]" ${check} --backend cuda)
expect(2 "--device.*\"openmp\"" ${check} --device 0)

set(stand_in ${check} --plugin-dir ${STAND_INS} --backend cuda-host)
expect(0 "device_memory_bytes" ${stand_in} --device 1 --json)
expect(2 "this machine has 2" ${stand_in} --device 2)
expect(2 "device" ${stand_in} --device first)

# The loader's log names each library that it opens.
expect(0 "backend-openmp" ${CMAKE_COMMAND} -E env LD_DEBUG=files ${check})
if(text MATCHES "backend-cuda\\.so|libcufft")
  message(SEND_ERROR "The CPU backend loads the CUDA one")
endif()
