using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Studies;

public class SpectrumFormulaTests
{
    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8 / 2 - 1", 5.75)]
    [InlineData("2^3^2", 512)]
    [InlineData("-f^2 + f^-1", 3.9375)]
    [InlineData("(1e-1+.4)*2E+1", 10)]
    [InlineData("sqrt(abs(-4)) * log(exp(3)) + sin(2*pi*f) + cos(0)", 8)]
    [InlineData("log(bump(0.05, 0.1))", -2)]
    public void Arithmetic_has_its_usual_meaning(string text, double expected) =>
        Assert.Equal(expected, SpectrumFormula.Parse(text)(0.25), 1e-12);

    [Fact]
    public void A_resonance_is_the_density_of_the_autoregression_with_those_poles()
    {
        var autoregression = new Autoregression([2 * 0.998 * double.CosPi(2 * 0.11), -0.998 * 0.998]);
        var formula = SpectrumFormula.Parse("log(resonance(0.11, 0.998))");
        double[] frequencies = [0, 0.1, 0.11, 0.3, 0.5];

        Cases.Close(frequencies.Select(autoregression.LogPsd), frequencies.Select(formula), 1e-9);
    }

    [Theory]
    [InlineData("", "a number, a name or ( at character 1")]
    [InlineData("2 f", "at character 3")]
    [InlineData("1.2.3", "a number at character 1")]
    [InlineData("(1 + f", "')' at character 7")]
    [InlineData("bump(0.1)", "',' at character 9")]
    [InlineData("1 / nu", "unknown name 'nu'")]
    public void A_mistake_is_refused_with_its_place(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => SpectrumFormula.Parse(text)).Message);
}
