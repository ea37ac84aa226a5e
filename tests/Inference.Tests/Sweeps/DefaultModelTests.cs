using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Sweeps;

public class DefaultModelTests
{
    private static readonly Dictionary<string, SweepSettings> s_cases = new()
    {
        ["nothing"] = new() { Chains = 2 },
        ["kernels"] = new() { Kernels = [Kernel.Spline] },
        ["bases"] = new() { Bases = [10] },
        ["likelihood"] = new() { Likelihood = Likelihood.Auto },
        ["taper, later"] = new SweepSettings() with { Taper = 0.05 },
        ["arma"] = new() { Kernels = [Kernel.Arma] },
        ["bases and lines"] = new() { Lines = LineChoice.Auto, Bases = [10] },
        ["no lines"] = new() { Lines = LineChoice.None },
        ["peaks"] = new() { Peaks = new PeakRule() },
        ["bases and local"] = new() { Bases = [10], PeakMethod = PeakMethod.Local },
    };

    [Theory]
    [InlineData("nothing", "spline,arma auto local")]
    [InlineData("kernels", "spline none paper")]
    [InlineData("bases", "spline none paper")]
    [InlineData("likelihood", "spline none paper")]
    [InlineData("taper, later", "spline none paper")]
    [InlineData("arma", "arma none local")]
    [InlineData("bases and lines", "spline auto local")]
    [InlineData("no lines", "spline,arma none local")]
    [InlineData("peaks", "spline,arma auto paper")]
    [InlineData("bases and local", "spline none local")]
    public void What_is_named_decides_the_rest_and_resolving_or_storing_keeps_it(string named, string expected)
    {
        var resolved = SettingsRules.Resolve(s_cases[named]);
        var stored = Json.Read<SweepSettings>(Json.Write(resolved));

        Assert.All([s_cases[named], resolved, SettingsRules.Resolve(stored), resolved with { Bases = [5] }], settings =>
            Assert.Equal(
                expected,
                $"{string.Join(',', settings.Kernels.Select(Names.Of))} {Names.Of(settings.Lines)} {Names.Of(settings.PeakMethod)}"
            )
        );
    }

    [Fact]
    public void Settings_that_contradict_each_other_are_refused()
    {
        static string Refusal(SweepSettings settings) =>
            Assert.Throws<InvalidInputException>(() => SettingsRules.Resolve(settings)).Message;

        Assert.StartsWith("--lines auto needs", Refusal(new() { Kernels = [Kernel.Se], Lines = LineChoice.Auto }));
        Assert.StartsWith(
            "--peak-method local cannot",
            Refusal(
                new()
                {
                    Peaks = new PeakRule { Delta = 3 },
                    PeakMethod = PeakMethod.Local,
                }
            )
        );
    }
}
