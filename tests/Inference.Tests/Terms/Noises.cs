using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Tests.Terms;

internal static class Noises
{
    /// <summary>One of the product's noises, with its own prior, or the toy if no kernel is named.</summary>
    public static Func<ISampleSource, INoiseModel> Of(
        Kernel? kernel,
        Likelihood likelihood,
        PartitionPrior partitions,
        double taper = 0.1
    ) =>
        samples =>
            kernel switch
            {
                Kernel.Spline => SplineNoiseModel.Create(samples, new SplinePrior(6), partitions, likelihood, taper),
                Kernel.Arma => new ArmaNoiseModel(
                    samples,
                    new ArmaPrior(6),
                    likelihood,
                    taper,
                    ArmaNoiseModel.CreateProposals()
                ),
                _ => new UnevenNoiseModel(samples),
            };
}
