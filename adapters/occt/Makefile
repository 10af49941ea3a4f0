# make [PREFIX=where Open CASCADE is installed] [OUT=the program to write]
PREFIX ?= /usr
OUT ?= occt-adapter
CXXFLAGS ?= -O1

# 7.8 renamed the libraries that read and write STEP.
STEP = $(if $(wildcard $(PREFIX)/lib*/libTKDESTEP.* $(PREFIX)/lib/*/libTKDESTEP.*),TKDESTEP,TKSTEP)
TOOLKITS = $(STEP) TKXSBase TKBO TKPrim TKMesh TKShHealing TKTopAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel

$(OUT): main.cpp modelling.hpp mesh.hpp ../protocol.hpp
	$(CXX) -std=c++17 $(CXXFLAGS) -isystem $(PREFIX)/include/opencascade $< -o $@ \
	  -L$(PREFIX)/lib -Wl,-rpath,$(PREFIX)/lib $(LDFLAGS) $(TOOLKITS:%=-l%)
