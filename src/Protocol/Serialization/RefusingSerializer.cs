using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace SdeCluster.Protocol.Serialization;

/// <summary>
/// Takes the place of Akka's serializers that build whatever type the sender names: JSON, arbitrary Protobuf and
/// remote deployment. Unbinding them stops this process from sending such messages, but not from reading them.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system, Config settings) : Serializer(system)
{
    public static Config Configuration =>
        ConfigurationFactory.ParseString(
            string.Join(
                '\n',
                new[] { ("json", 1), ("proto", 2), ("daemon-create", 3) }.Select(replaced =>
                    $"""
                        akka.actor.serializers.{replaced.Item1} = "{SchemaSerializer.NameOf(
                            typeof(RefusingSerializer)
                        )}"
                        akka.actor.serialization-settings.{replaced.Item1}.identifier = {replaced.Item2}
                        """
                )
            )
        );

    public override int Identifier { get; } = settings.GetInt("identifier");

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not a message of the schema.");

    public override object FromBinary(byte[] bytes, Type type) =>
        throw new SerializationException("Only messages of the schema are read.");
}
