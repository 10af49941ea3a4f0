# make [PREFIX=where CGAL is installed] [OUT=the program to write]
PREFIX ?= /usr
OUT ?= cgal-adapter
CXXFLAGS ?= -O1

$(OUT): main.cpp ../protocol.hpp
	$(CXX) -std=c++17 -frounding-math $(CXXFLAGS) -I$(PREFIX)/include $< -o $@ \
	  -L$(PREFIX)/lib -Wl,-rpath,$(PREFIX)/lib $(LDFLAGS) -lmpfr -lgmp
