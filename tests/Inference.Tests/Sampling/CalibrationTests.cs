namespace SdeCluster.Inference.Tests.Sampling;

/// <summary>The tests of one class run in turn, so each long case has a class of its own.</summary>
[Trait("Category", "Slow")]
public abstract class CalibrationTests(Kernel kernel, Likelihood likelihood)
{
    [Fact]
    public void Ranks_are_uniform_under_simulation_from_the_prior()
    {
        CalibratedModel model = kernel == Kernel.Spline ? new CalibratedSpline(4) : new CalibratedArma(5);

        var quantities = Calibration.Run(model, likelihood, series: 200, length: 80, maxSegments: 3);

        // Some thirty quantities are tested in all.
        Assert.All(quantities, quantity =>
            Assert.True(quantity.P > 1e-4, $"{quantity.Quantity}: {string.Join(' ', quantity.Deciles)}")
        );
    }

    public class ExactSpline() : CalibrationTests(Kernel.Spline, Likelihood.Exact);

    public class WhittleSpline() : CalibrationTests(Kernel.Spline, Likelihood.Whittle);

    public class ExactArma() : CalibrationTests(Kernel.Arma, Likelihood.Exact);

    public class WhittleArma() : CalibrationTests(Kernel.Arma, Likelihood.Whittle);
}
