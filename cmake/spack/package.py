"""A Spack recipe. In a checkout: spack dev-build fracwalk@1.0.0 (see docs/user-guide.md)."""

from spack.package import CMakePackage, depends_on, resource, variant, version


class Fracwalk(CMakePackage):  # type: ignore[misc]
    """Time-fractional diffusion by random walks on a sparse matrix."""

    manual_download = True

    version("1.0.0")

    variant("mpi", default=True, description="Share paths between MPI ranks")
    variant("suitesparse", default=True, description="Factorise stiff problems")
    variant("hypre", default=True, when="+mpi", description="Solve stiff solids by multigrid")
    variant("program", default=True, description="Build the fracwalk program")

    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("kokkos@3.4:5")
    depends_on("kokkos-kernels@3.4:5")
    depends_on("random123", type="build")
    depends_on("mpi", when="+mpi")
    depends_on("suite-sparse", when="+suitesparse")
    depends_on("lapack", when="+suitesparse")
    depends_on("hypre@2.26: +mpi", when="+hypre")
    depends_on("lapack", when="+hypre")
    depends_on("muparser", when="+program")
    depends_on("yaml-cpp", when="+program")
    depends_on("cli11", type="build", when="+program")
    depends_on("nlohmann-json", type="build", when="+program")

    # Spack has no package for this header.
    resource(name="stb", git="https://github.com/nothings/stb.git", branch="master",
             when="+program")

    def cmake_args(self) -> list[str]:
        return [
            self.define("CMAKE_CXX_COMPILER", self.spec["kokkos"].kokkos_cxx),
            self.define_from_variant("FRACWALK_ENABLE_MPI", "mpi"),
            self.define_from_variant("FRACWALK_ENABLE_SUITESPARSE", "suitesparse"),
            self.define("FRACWALK_ENABLE_HYPRE", self.spec.satisfies("+hypre")),
            self.define_from_variant("FRACWALK_BUILD_PROGRAM", "program"),
            self.define("stb_INCLUDE_DIR", f"{self.stage.source_path}/stb"),
            self.define("FRACWALK_BUILD_TESTS", False),
            self.define("FRACWALK_BUILD_BENCHMARKS", False),
        ]
